"""What the codes are for. Each module is a short plugin that uses only public names."""
