"""Linux's Bluetooth service with one Myo in range, on a bus of its own, for the real bleak."""

import asyncio
import subprocess
import threading
import time

from dbus_fast import Message, MessageType, Variant
from dbus_fast.aio import MessageBus

from support.devices.myo import ADDRESS, Band

ADAPTER = "/org/bluez/hci0"
DEVICE = f"{ADAPTER}/dev_{ADDRESS.replace(':', '_')}"
SERVICE = f"{DEVICE}/service0001"
COMMAND, *EMG = (f"{SERVICE}/char{number:04x}" for number in range(2, 7))
CONFIG = """<busconfig><listen>unix:path={}</listen><auth>EXTERNAL</auth><policy context="default">
<allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/></policy></busconfig>"""
TYPES = {str: "s", bool: "b", int: "n", list: "as", bytes: "ay"}


def uuid(short):
    return f"d506{short}-a904-deb9-4748-2c7f4a124842"


def variants(**values):
    paths = ("Adapter", "Device", "Service")
    return {k: Variant("o" if k in paths else TYPES[type(v)], v) for k, v in values.items()}


def objects(connected):
    flags = {"Connected": connected, "ServicesResolved": connected, "Paired": False}
    device = variants(Address=ADDRESS, Alias="Myo", Adapter=ADAPTER, UUIDs=[uuid("0001")], **flags)
    tree = {
        ADAPTER: {"org.bluez.Adapter1": variants(Powered=True, Roles=["central"])},
        DEVICE: {"org.bluez.Device1": device},
        SERVICE: {"org.bluez.GattService1": variants(UUID=uuid("0005"), Device=DEVICE)},
    }
    for path, short in zip((COMMAND, *EMG), ("0401", "0105", "0205", "0305", "0405"), strict=True):
        use = ["write" if path == COMMAND else "notify"]
        properties = variants(UUID=uuid(short), Service=SERVICE, Flags=use, Value=b"")
        tree[path] = {"org.bluez.GattCharacteristic1": properties}
    return tree


class BlueZ(Band):
    port = ADDRESS

    def __init__(self, folder):
        super().__init__()
        (folder / "bus.conf").write_text(CONFIG.format(folder / "bus"))
        command = ["dbus-daemon", f"--config-file={folder / 'bus.conf'}", "--print-address"]
        self.daemon = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        self.address = self.daemon.stdout.readline().strip()
        self.in_range, self.scanning, self.connected, self.running = True, False, False, True
        ready = threading.Event()
        self.thread = threading.Thread(target=lambda: asyncio.run(self.serve(ready)), daemon=True)
        self.thread.start()
        assert ready.wait(60)

    def plug(self):
        self.in_range = True

    def unplug(self):
        self.in_range = False

    def close(self):
        self.running = False
        self.thread.join()
        self.daemon.terminate()
        self.daemon.communicate()

    async def serve(self, ready):
        self.bus = await MessageBus(bus_address=self.address).connect()
        self.bus.add_message_handler(self.answer)
        await self.bus.request_name("org.bluez")
        ready.set()
        while self.running:
            if self.scanning and self.in_range and not self.connected:  # or it does not advertise
                self.change(DEVICE, "Device1", RSSI=-60)
            if self.connected and not self.in_range:
                self.connect(False)
            self.tick(time.monotonic())
            await asyncio.sleep(0.01)
        self.bus.disconnect()

    def change(self, path, interface, **values):
        body = [f"org.bluez.{interface}", variants(**values), []]
        properties = "org.freedesktop.DBus.Properties"
        self.bus.send(Message.new_signal(path, properties, "PropertiesChanged", "sa{sv}as", body))

    def connect(self, connected):
        self.connected, self.subscribed = connected, set()
        self.change(DEVICE, "Device1", Connected=connected, ServicesResolved=connected)

    def notify(self, turn, data):
        if self.fault != "mute":
            self.change(EMG[turn], "GattCharacteristic1", Value=data[:5] if self.fault else data)
        return b""

    def answer(self, call):
        if call.message_type != MessageType.METHOD_CALL:
            return None
        if call.member == "GetManagedObjects":
            return Message.new_method_return(call, "a{oa{sa{sv}}}", [objects(self.connected)])
        if call.member in ("StartDiscovery", "StopDiscovery"):
            self.scanning = call.member == "StartDiscovery"
        elif call.member in ("Connect", "Disconnect"):
            self.connect(call.member == "Connect")
        elif call.member == "StartNotify":
            self.subscribed.add(EMG.index(call.path))
        elif call.member == "WriteValue" and call.path == COMMAND:
            self.obey(bytes(call.body[0]))
        return Message.new_method_return(call)
