-- Grain: one row per fault code.
SELECT code, component, role, cause, label_en, label_ru, is_known
FROM store.fault_codes
