"""Every public call and result class. Each reads its arguments, calls down, and wraps what comes back."""
