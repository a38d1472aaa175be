import asyncio
import json
import socket

from emg_prosthesis.console.web.feed import WINDOW
from emg_prosthesis.learning.online.profiles.archive import MAX_FILE_BYTES
from support.console import Console

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}
FILES = [
    ("GET", path) for path in ("/progress.csv", "/progress.json", "/last-test.json", "/profile")
]
FILES += [("POST", "/profile")]


def test_only_its_own_page_is_answered(ros):
    console = Console(ros, ros.start_node("console", port=0, side="left"))
    page = console.request("/")
    assert page.status == 200 and "default-src 'none'" in page.headers["Content-Security-Policy"]
    assert b'<joint name="index_mcp"' in console.request("/hand.urdf").body
    assert console.request("/ws", Origin=console.address, **UPGRADE).status == 101
    for foreign in ({"Host": "other.test"}, {"Origin": "http://other.test"}):
        assert console.request("/", **foreign).status == 403
        assert console.request("/stop", "POST", **foreign).status == 403
        assert console.request("/ws", **foreign, **UPGRADE).status == 403
        assert {console.request(path, how, **foreign).status for how, path in FILES} == {403}
    link = {"Sec-Fetch-Site": "cross-site"}
    assert {console.request(path, how, **link).status for how, path in FILES} == {403}
    assert console.request("/profile", "POST", bytes(MAX_FILE_BYTES + 1)).status == 413
    for name in ("%00", "..%2F..", "absent"):
        assert console.request(f"/profile?name={name}").status == 400
    for path in (
        "/page/../backend.py",
        "/page/..%2Fweb.py",
        "/results/..%2Fprofiles",
        "/results/absent.csv",
    ):
        assert console.request(path).status == 404
    assert console.request("/stop").status == 405
    assert console.request("/", Long="a" * 9000).status == 400
    # There is no hand here, and a stop that reached nothing must not look like one that did.
    refusal = console.request("/stop", "POST")
    assert refusal.status == 503 and b"may NOT have stopped" in refusal.body
    assert console.process.stop() == 0 and "Traceback" not in console.process.output


def test_a_token_guards_every_route(ros):
    console = Console(ros, ros.start_node("console", port=0, token="a-long-secret"))
    for path in ("/", "/?token=wrong", "/page/main.js", "/hand.urdf", "/ws"):
        assert console.request(path, **UPGRADE).status == 403
    assert console.request("/stop", "POST").status == 403
    assert {console.request(path, how).status for how, path in FILES} == {403}
    cookie = console.request("/?token=a-long-secret").headers["Set-Cookie"]
    assert "HttpOnly" in cookie and "SameSite=Strict" in cookie
    assert console.request("/ws", Cookie=cookie.partition(";")[0], **UPGRADE).status == 101
    assert "a-long-secret" not in console.process.output + cookie


def test_a_port_in_use_costs_only_the_console_and_only_until_it_is_free(ros):
    from std_srvs.srv import Trigger

    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        process = ros.start_command("run", "--nodes=console,hand_interface", "--console-port", port)
        ros.wait_for(lambda: f"port {port} is in use" in process.output)
        assert ros.call(Trigger, "hand/release").success
    ros.wait_for(lambda: f"is at http://127.0.0.1:{port}" in process.output)
    assert process.stop() == 0 and "Traceback" not in process.output


def test_pages_watch_only_while_open_and_a_stuck_one_delays_nobody(ros):
    nodes = "console,hand_interface,emg_driver"
    console = Console.of_graph(ros, "--nodes", nodes, "--namespace", "left")

    def listeners():
        return ros.node.count_subscribers("/left/emg/raw")

    ros.wait_for(lambda: ros.node.count_publishers("/left/emg/raw"))
    assert console.request("/").status == 200 and listeners() == 0

    async def conversation(open_page):
        stuck, page = await open_page(), await open_page()
        state = await page.until(lambda s: s["signal"] and s["hand"] and s["frame"] > 3 * WINDOW)
        assert state["signal"]["synthetic"] and state["hand"]["enabled"]
        await asyncio.to_thread(ros.wait_for, lambda: listeners() == 1)
        bad_name = {"command": "teach", "fields": {"gesture": "\ud800"}}
        for text in ("{", "[]", '{"command": "reboot", "fields": {}}', json.dumps(bad_name)):
            assert not (await page.answer(text))["success"]
        # However far behind a page is, its stop gets through.
        await stuck.socket.send_json({"command": "stop", "fields": {}})
        await page.until(lambda state: state["hand"] and not state["hand"]["enabled"])
        # Its next frame is of the present: what it missed was dropped, not queued.
        for _ in range(WINDOW):
            stuck.state.update(await stuck.socket.receive_json())
        await stuck.socket.send_json({"shown": WINDOW})
        caught_up = await stuck.socket.receive_json()
        assert caught_up["frame"] == WINDOW + 1 and not caught_up["hand"]["enabled"]

    console.talk(conversation)
    ros.wait_for(lambda: listeners() == 0)
    assert console.process.stop() == 0 and "Traceback" not in console.process.output
