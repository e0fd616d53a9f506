"""What the address boxes of all pages ask as someone types."""
