"""What a sum is: which symbols are integers, which range is meant, and the formula there."""
