"""The one store of profiles: their folders, their steps of undo, and their zip files."""

from emg_prosthesis.learning.online.profiles.folders import DEMO as DEMO
from emg_prosthesis.learning.online.profiles.folders import Profiles as Profiles
from emg_prosthesis.learning.online.profiles.folders import profile_name as profile_name
