"""The net under every answer: a comparison, in balls, with the problem as it was typed."""
