"""The warehouse's views as a workbook, or as CSV or Parquet files."""
