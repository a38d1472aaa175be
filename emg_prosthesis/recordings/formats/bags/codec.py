"""Messages to and from their bytes, through rosbags."""

from typing import Any

from emg_prosthesis._support.optional import require
from emg_prosthesis._support.paths import share_dir
from emg_prosthesis.recordings.formats.bags.storage import ZSTD_MAGIC, Topic, unpack

CHUNK, PROMPT = "emg_prosthesis/msg/EmgChunk", "emg_prosthesis/msg/Prompt"
STRING, INTEGER = "std_msgs/msg/String", "std_msgs/msg/Int64"
SIGNAL_TOPIC, LABEL_TOPIC, REPETITION_TOPIC = "/emg/raw", "/emg/label", "/emg/repetition"
CHANNEL_NAMES = "channel_names"


class Codec:
    def __init__(self) -> None:
        self._typesys = require("rosbags.typesys", "bags", "A ROS bag")
        self.store = self._typesys.get_typestore(self._typesys.Stores.ROS2_HUMBLE)

    def learn(self, kind: str, definition: str = "") -> None:
        """A bag's own definition comes first, so that it outlives changes to the message."""
        if kind not in self.store.types:
            file = f"msg/{kind.rpartition('/')[2]}.msg"
            definition = definition or (share_dir() / file).read_text(encoding="utf-8")
            self.store.register({kind: self._typesys.get_types_from_msg(definition, kind)[kind]})

    def decode(self, topic: Topic, data: bytes) -> Any:
        self.learn(topic.kind, topic.definition)
        data = unpack(data, "zstd") if data.startswith(ZSTD_MAGIC) else data
        return self.store.deserialize_cdr(data, topic.kind)
