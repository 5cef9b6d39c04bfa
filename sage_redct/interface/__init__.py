"""The public calls for telescoping, and what all public calls share."""
