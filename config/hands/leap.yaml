# The LEAP hand. ends are steps, open then closed: 2048 is straight, and 652 steps are a radian.
# speed is steps a second; currents are milliamperes, here for the Lite version.
hand: dynamixel
baud: 4000000
current_limit: 350
load_limit: 300
temperature_limit: 60
p_gain: 600
d_gain: 200
servos:
  - {id: 0, fixed: 2048, speed: 1000}
  - {id: 1, joints: [index_mcp], ends: [2048, 3071], speed: 1630}
  - {id: 2, joints: [index_pip], ends: [2048, 3189], speed: 1630}
  - {id: 3, joints: [index_dip], ends: [2048, 2895], speed: 1630}
  - {id: 4, fixed: 2048, speed: 1000}
  - {id: 5, joints: [middle_mcp], ends: [2048, 3071], speed: 1630}
  - {id: 6, joints: [middle_pip], ends: [2048, 3189], speed: 1630}
  - {id: 7, joints: [middle_dip], ends: [2048, 2895], speed: 1630}
  - {id: 8, fixed: 2048, speed: 1000}
  - {id: 9, joints: [ring_mcp], ends: [2048, 3071], speed: 1630}
  - {id: 10, joints: [ring_pip], ends: [2048, 3189], speed: 1630}
  - {id: 11, joints: [ring_dip], ends: [2048, 2895], speed: 1630}
  - {id: 12, joints: [thumb_opposition], ends: [2048, 3091], speed: 1630}
  - {id: 13, joints: [thumb_cmc], ends: [2048, 2635], speed: 1630}
  - {id: 14, joints: [thumb_mcp], ends: [2048, 2700], speed: 1630}
  - {id: 15, joints: [thumb_ip], ends: [2048, 2961], speed: 1630}
