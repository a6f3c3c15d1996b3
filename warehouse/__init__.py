"""The DuckDB file: tables, migrations, views, audits, locking and publishing."""
