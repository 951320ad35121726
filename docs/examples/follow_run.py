"""Prints a run's events as they happen: python3 follow_run.py http://HOST:PORT/runs/ID

Needs the websockets package. A token, if the server wants one, goes in SEEP_TOKEN.
"""

import asyncio
import json
import os
import sys
from urllib.parse import urlencode

import websockets

TRIES = 30


async def events(run_url):
    """Every event once, in order, across lost connections."""
    next_step = 1
    failures = 0
    while failures < TRIES:
        query = {"format": "json", "from": next_step}
        if os.environ.get("SEEP_TOKEN"):
            query["token"] = os.environ["SEEP_TOKEN"]
        url = f"{run_url.replace('http', 'ws', 1)}/events?{urlencode(query)}"
        try:
            async with websockets.connect(url, max_size=None) as socket:
                async for text in socket:
                    message = json.loads(text)
                    if message["type"] == "error":
                        sys.exit(message["message"])
                    if message["type"] == "end":
                        return
                    failures = 0
                    for event in message.get("events", []):
                        yield event
                        next_step = event["step"] + 1
        except (OSError, EOFError, asyncio.TimeoutError, websockets.ConnectionClosed, websockets.InvalidMessage):
            pass
        except websockets.InvalidHandshake as refusal:
            sys.exit(str(refusal))
        failures += 1
        await asyncio.sleep(min(5, 0.05 * 2**failures))
    sys.exit(f"cannot reach {run_url}")


async def main(run_url):
    async for event in events(run_url):
        print(event["step"], event["bond"], event["x"], flush=True)


if __name__ == "__main__":
    asyncio.run(main(sys.argv[1]))
