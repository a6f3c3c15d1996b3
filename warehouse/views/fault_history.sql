-- Grain: one row per version of an event.
SELECT car_number, occurred_on, fault_code, fault_code_2, fault_code_3, more_codes,
       repair_type, released_on, depot, station, railway, mileage_km,
       cancelled, is_current, recorded_number, stamped_at, load_id, l.file, sheet, row_number
FROM store.fault_versions
JOIN store.loads AS l USING (load_id)
