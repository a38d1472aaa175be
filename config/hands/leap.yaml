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
# Shares of the way from open to closed, fitted to the makers' model of the hand.
poses:
  open: {thumb_opposition: 0%, thumb: 0%, index: 0%, middle: 0%, ring: 0%}
  close: {
    thumb_opposition: 100%, thumb_cmc: 100%, thumb_mcp: 86%, thumb_ip: 98%,
    index: 100%, middle: 100%, ring: 100%,
    }
  pinch: {
    thumb_opposition: 70%, thumb_cmc: 58%, thumb_mcp: 28%, thumb_ip: 58%,
    index_mcp: 57%, index_pip: 43%, index_dip: 57%, middle: 10%, ring: 10%,
    }
  tripod: {
    thumb_opposition: 81%, thumb_cmc: 58%, thumb_mcp: 61%, thumb_ip: 40%,
    index_mcp: 46%, index_pip: 59%, index_dip: 43%,
    middle_mcp: 55%, middle_pip: 49%, middle_dip: 70%,
    ring: 10%,
    }
  key: {
    thumb_opposition: 50%, thumb_cmc: 0%, thumb_mcp: 80%, thumb_ip: 60%,
    index: 70%, middle: 80%, ring: 80%,
    }
  spherical: {
    thumb_opposition: 85%, thumb_cmc: 58%, thumb_mcp: 15%, thumb_ip: 30%,
    index: 35%, middle: 35%, ring: 35%,
    }
  cylindrical: {
    thumb_opposition: 90%, thumb_cmc: 58%, thumb_mcp: 45%, thumb_ip: 55%,
    index: 60%, middle: 60%, ring: 60%,
    }
  hook: {
    thumb_opposition: 0%, thumb: 0%,
    index_mcp: 10%, index_pip: 85%, index_dip: 85%,
    middle_mcp: 10%, middle_pip: 85%, middle_dip: 85%,
    ring_mcp: 10%, ring_pip: 85%, ring_dip: 85%,
    }
  palmar: {
    thumb_opposition: 81%, thumb_cmc: 56%, thumb_mcp: 73%, thumb_ip: 25%,
    index_mcp: 73%, index_pip: 30%, index_dip: 20%,
    middle_mcp: 73%, middle_pip: 30%, middle_dip: 20%,
    ring_mcp: 73%, ring_pip: 30%, ring_dip: 20%,
    }
  point: {
    thumb_opposition: 40%, thumb_cmc: 0%, thumb_mcp: 70%, thumb_ip: 50%,
    index: 0%, middle: 95%, ring: 95%,
    }
  thumb_up: {thumb_opposition: 0%, thumb: 0%, index: 95%, middle: 95%, ring: 95%}
  thumb_flexion: {thumb_opposition: 60%, thumb_cmc: 58%, thumb_mcp: 90%, thumb_ip: 80%}
