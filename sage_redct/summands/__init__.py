"""From a normal form or an ideal to a module, its annihilator and its telescopers."""
