"""The calls on a summand with no bounds: its annihilator, telescopers and certificates."""
