-- Grain: one row, saying which of the records' optional columns hold anything.
SELECT EXISTS (FROM faults WHERE fault_code_2 IS NOT NULL) AS several_codes,
       EXISTS (FROM faults WHERE released_on IS NOT NULL) AS releases
