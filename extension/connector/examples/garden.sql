-- What the examples need. Run it once as the server's administrator, with a password of your own.
CREATE DATABASE garden CHARACTER SET utf8mb4;
USE garden;

CREATE TABLE readings (
  id INT UNSIGNED AUTO_INCREMENT PRIMARY KEY,
  sensor VARCHAR(20) NOT NULL,
  value FLOAT,
  recorded TIMESTAMP NOT NULL DEFAULT CURRENT_TIMESTAMP
);

-- A queue needs a unique BIGINT for each reading's number, and a column for its time.
CREATE TABLE moisture (reading_id BIGINT PRIMARY KEY, measured_at DATETIME(3) NOT NULL, level INT);

CREATE TABLE tanks (name VARCHAR(20) PRIMARY KEY, litres FLOAT);
INSERT INTO tanks VALUES ('north', 42.5), ('south', 310), ('spare', NULL);

DELIMITER //
CREATE PROCEDURE tank_report()
BEGIN
  SELECT name, litres FROM tanks ORDER BY name;
  SELECT 'total', SUM(litres) FROM tanks;
END//
DELIMITER ;

CREATE USER 'logger'@'%' IDENTIFIED BY 'change me';
GRANT SELECT, INSERT, EXECUTE ON garden.* TO 'logger'@'%';
