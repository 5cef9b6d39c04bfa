"""The signs and zeros of forms in integers, and the functions that change with them."""
