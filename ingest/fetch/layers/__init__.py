"""What each layer fetches, and where it puts it."""
