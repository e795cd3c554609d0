CREATE DATABASE garden;

CREATE TABLE garden.readings (
  id INT UNSIGNED AUTO_INCREMENT PRIMARY KEY,
  sensor TINYINT UNSIGNED NOT NULL,
  celsius DECIMAL(4, 1) NOT NULL,
  uptime INT UNSIGNED NOT NULL,
  taken_at TIMESTAMP NOT NULL DEFAULT CURRENT_TIMESTAMP
);

INSERT INTO garden.readings (sensor, celsius, uptime) VALUES (1, 18.5, 60), (1, 19.2, 120), (2, 21.7, 180);

CREATE USER 'greenhouse'@'%' IDENTIFIED BY 'change-me';
GRANT INSERT, SELECT ON garden.readings TO 'greenhouse'@'%';
