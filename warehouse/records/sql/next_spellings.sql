-- Grain: one row per name that is shown as a withdrawn load spelled it, and is in another load.
SELECT attribute, own.spelling AS withdrawn,
       min(other.load_id) AS load_id, arg_min(other.spelling, other.load_id) AS spelling
FROM store.spellings AS own
JOIN store.spellings AS other USING (attribute, folded)
WHERE own.load_id = $load_id AND own.is_shown AND other.load_id <> $load_id
GROUP BY attribute, own.spelling
