# The Inspire RH56. ends are thousandths of the travel, open then closed; speed is those a second.
# load_limit is grams of force at a fingertip.
hand: inspire
baud: 115200
load_limit: 500
temperature_limit: 60
servos:
  - {id: 0, joints: [little_mcp, little_pip, little_dip], ends: [1000, 0], speed: 900}
  - {id: 1, joints: [ring_mcp, ring_pip, ring_dip], ends: [1000, 0], speed: 900}
  - {id: 2, joints: [middle_mcp, middle_pip, middle_dip], ends: [1000, 0], speed: 900}
  - {id: 3, joints: [index_mcp, index_pip, index_dip], ends: [1000, 0], speed: 900}
  - {id: 4, joints: [thumb_cmc, thumb_mcp, thumb_ip], ends: [1000, 0], speed: 900}
  - {id: 5, joints: [thumb_opposition], ends: [1000, 0], speed: 900}
# Shares of the way from open to closed, fitted to Unitree's model of the hand.
poses:
  open: {thumb_opposition: 0%, thumb: 0%, index: 0%, middle: 0%, ring: 0%, little: 0%}
  close: {thumb_opposition: 100%, thumb: 86%, index: 100%, middle: 100%, ring: 100%, little: 100%}
  pinch: {thumb_opposition: 85%, thumb: 49%, index: 51%, middle: 10%, ring: 10%, little: 10%}
  tripod: {thumb_opposition: 100%, thumb: 47%, index: 52%, middle: 52%, ring: 10%, little: 10%}
  key: {thumb_opposition: 15%, thumb: 90%, index: 70%, middle: 80%, ring: 80%, little: 80%}
  spherical: {thumb_opposition: 100%, thumb: 25%, index: 40%, middle: 40%, ring: 40%, little: 40%}
  cylindrical: {thumb_opposition: 100%, thumb: 60%, index: 80%, middle: 80%, ring: 80%, little: 80%}
  hook: {thumb_opposition: 0%, thumb: 10%, index: 60%, middle: 60%, ring: 60%, little: 60%}
  palmar: {thumb_opposition: 100%, thumb: 52%, index: 50%, middle: 50%, ring: 50%, little: 50%}
  point: {thumb_opposition: 30%, thumb: 70%, index: 0%, middle: 100%, ring: 100%, little: 100%}
  thumb_up: {thumb_opposition: 0%, thumb: 0%, index: 100%, middle: 100%, ring: 100%, little: 100%}
  thumb_flexion: {thumb_opposition: 86%, thumb: 100%}
