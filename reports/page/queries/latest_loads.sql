-- Grain: one row per load, for the twelve latest. An unreadable file is always among them.
SELECT *, count(*) OVER () AS loads
FROM loads
ORDER BY status = 'unreadable' DESC, load_id DESC
LIMIT 12
