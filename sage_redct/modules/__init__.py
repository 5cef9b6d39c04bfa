"""Ore algebras and their modules of finite dimension, with no Sage in them."""
