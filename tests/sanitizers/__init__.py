"""What ./run sanitize makes of the sanitizers' reports."""
