"""What a report shows, and writing that as HTML, LaTeX, Markdown, CSV and figures."""
