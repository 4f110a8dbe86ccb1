"""What a file is. Every command asks here, and none decides for itself."""
