include "include/pong.td"
