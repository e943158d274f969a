-- Made-up customers. Those on the basic plan who call often leave, and of every fourth that is not known yet.
CREATE TABLE customers (id bigint PRIMARY KEY, plan text, joined date, fee numeric(6, 2), calls integer, left_us boolean);

INSERT INTO customers
SELECT n, (ARRAY['basic', 'plus', 'family'])[1 + n % 3], date '2023-01-01' + n * 37 % 700, nullif(n % 41, 0) + 9.99, n % 7,
    CASE WHEN n % 4 > 0 THEN n % 3 = 0 AND n % 7 > 2 END
FROM generate_series(1, 2000) n;

CREATE TABLE churn_predictions (id bigint PRIMARY KEY, will_leave boolean NOT NULL, chance double precision NOT NULL);
