"""Models a report's page, and writes it as HTML, LaTeX, Markdown, CSV and figures."""
