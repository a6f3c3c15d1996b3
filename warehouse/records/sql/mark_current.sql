-- Grain: one row per overturned version.
UPDATE {versions}
SET is_current = NOT is_current
WHERE version_id IN (FROM overturned)
