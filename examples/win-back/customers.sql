CREATE TABLE customers (id INTEGER PRIMARY KEY, name TEXT, email TEXT, city TEXT, last_service TEXT);
INSERT INTO customers VALUES (1, 'Example Gardens', 'office@example.com', 'Leeds', 'lawn care');
