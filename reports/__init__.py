"""The warehouse's views as HTML and spreadsheets."""
