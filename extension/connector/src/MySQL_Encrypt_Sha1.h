// Some sketches written for MySQL Connector/Arduino 1.1 and 1.2 include this, and use nothing of it.
#pragma once
