"""The operators that users see, ours and those of ore_algebra."""
