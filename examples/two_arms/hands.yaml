# Each hand has a simulated forearm. Calibrate it in its console, and it then follows its script.
# For a real sensor, replace the script by a source and a port, such as serial and /dev/ttyACM0.
/left/emg_driver:
  ros__parameters: {script: "rest:1,close:2,rest:1,open:2"}
/left/trainer:
  ros__parameters: {profile: example-left}
/left/console:
  ros__parameters: {port: 8470}

/right/emg_driver:
  ros__parameters: {script: "rest:1,pinch:2,rest:1,open:2"}
/right/trainer:
  ros__parameters: {profile: example-right}
/right/console:
  ros__parameters: {port: 8471}
