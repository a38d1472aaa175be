"""A running graph's console, reached as a script or a browser would."""

import asyncio
import http.client
import re

import aiohttp

from emg_prosthesis.learning.model_file import save_model
from emg_prosthesis.learning.training import train
from emg_prosthesis.sources.stand_ins.simulator import simulated_recording


def simulator_model(folder, gestures=("rest", "open", "close"), **options):
    save_model(train(simulated_recording(gestures), **options), folder / "simulator.emg")
    return folder / "simulator.emg"


class Console:
    def __init__(self, ros, process):
        self.process = process
        found = ros.wait_for(lambda: re.search(r"http://127\.0\.0\.1:(\d+)", process.output))
        self.address, self.port = found[0], int(found[1])

    @classmethod
    def of_graph(cls, ros, *arguments, port=0):
        return cls(ros, ros.start_command("run", "--console-port", port, *arguments))

    def request(self, path, method="GET", body=None, **headers):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        connection.request(method, path, body, headers)
        response = connection.getresponse()
        response.body = b"" if response.status == 101 else response.read()
        connection.close()
        return response

    def talk(self, conversation):
        """Run `await conversation(open_page)`."""

        async def run():
            async with aiohttp.ClientSession() as session:

                async def open_page():
                    return Page(await session.ws_connect(f"{self.address}/ws"))

                return await asyncio.wait_for(conversation(open_page), 200)

        return asyncio.run(run())


class Page:
    def __init__(self, socket):
        self.socket, self.state = socket, {}

    async def until(self, condition):
        while not (self.state and condition(self.state)):
            self.state.update(await self.socket.receive_json())
            await self.socket.send_json({"shown": self.state["frame"]})
        return self.state

    async def answer(self, text):
        """Send `text`, and give the notice that follows."""
        before = (await self.until(bool))["notice"]
        await self.socket.send_str(text)
        return (await self.until(lambda state: state["notice"] != before))["notice"]
