"""Where a formula stops being the value: at special values of its symbols, and at poles that have cancelled."""
