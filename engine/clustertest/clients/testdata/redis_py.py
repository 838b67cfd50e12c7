"""Writes and reads back each key on standard input, with redis-py's defaults."""
import logging
import sys

from redis.cluster import RedisCluster
from redis.sentinel import Sentinel

logging.disable()
mode, *addrs = sys.argv[1:]
nodes = [(addr.split(":")[0], int(addr.split(":")[1])) for addr in addrs]
if mode == "sentinel":
    client = Sentinel(nodes).master_for("mymaster")
else:
    client = RedisCluster(*nodes[0])

for line in sys.stdin:
    key = line.strip()
    try:
        answer = "ok" if client.set(key, key) and client.get(key) == key.encode() else "wrong"
    except Exception as error:
        answer = type(error).__name__
    print(answer, flush=True)
