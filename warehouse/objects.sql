-- Grain: one row per table or view in the file. DuckDB's names ignore case.
SELECT lower(schema_name || '.' || table_name) AS path, 'TABLE' AS kind, comment
FROM duckdb_tables()
WHERE database_name = current_database()
UNION ALL
SELECT lower(schema_name || '.' || view_name), 'VIEW', comment
FROM duckdb_views()
WHERE database_name = current_database()
