include "include/ping.td"
