-- A precision is `day`, `month` or `year`. These sort by coarseness, so `greatest` is the coarser.
CREATE OR REPLACE TEMP MACRO first_day_of(day, precision) AS
    CASE precision
        WHEN 'month' THEN date_trunc('month', day)::DATE
        WHEN 'year' THEN date_trunc('year', day)::DATE
        ELSE day
    END;

CREATE OR REPLACE TEMP MACRO last_day_of(day, precision) AS
    CASE precision
        WHEN 'month' THEN last_day(day)
        WHEN 'year' THEN make_date(year(day), 12, 31)
        ELSE day
    END;

CREATE OR REPLACE TEMP MACRO middle_day(earliest, latest) AS
    earliest + ((latest - earliest) // 2)::INTEGER;

-- A number in [0, 1) that looks random, and is the same on every run.
CREATE OR REPLACE TEMP MACRO fixed_uniform(car_number, purpose) AS
    (hash(hash(car_number, purpose)) >> 11)::BIGINT / 2 ** 53;

CREATE OR REPLACE TEMP MACRO some_day(earliest, latest, car_number, purpose) AS
    if(latest <= earliest, latest,
       earliest + floor(fixed_uniform(car_number, purpose) * (latest - earliest + 1))::INTEGER);

-- A date as the arrays hold it, and back.
CREATE OR REPLACE TEMP MACRO day_number(day) AS (day - DATE '1970-01-01')::INTEGER;
CREATE OR REPLACE TEMP MACRO date_of(number) AS DATE '1970-01-01' + number::INTEGER;
