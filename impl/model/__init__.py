"""What a problem and a legal patrol are."""
