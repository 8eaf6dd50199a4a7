"""What several families share. Nothing here is a plugin."""
