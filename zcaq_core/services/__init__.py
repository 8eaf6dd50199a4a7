"""What the core does with plugins: reports, design, studies, file formats and plots."""
