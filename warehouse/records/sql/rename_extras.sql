-- Grain: one row per row with an extra column whose name changes.
UPDATE {table}
SET extra = MAP(
    list_transform(map_keys(extra), lambda name: coalesce($new[list_position($old, name)], name)),
    map_values(extra)
)
WHERE list_has_any(map_keys(extra), $old)
