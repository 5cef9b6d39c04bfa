"""From a module to its telescopers and their certificate dags."""
