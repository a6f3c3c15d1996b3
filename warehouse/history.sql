-- Grain: that of the history table. Each row gains the version and the settings that made it.
SELECT kept.*, made.version, made.settings
FROM {table} AS kept
JOIN history.studies AS made ON made.as_of = kept.as_of AND made.study = kept.study
