# The PSYONIC Ability Hand. ends are degrees, open then closed; speed is degrees a second.
# load_limit is milliamperes, on a scale that varies with the hand's revision.
hand: ability
baud: 460800
load_limit: 500
servos:
  - {id: 0, joints: [index_mcp, index_pip, index_dip], ends: [0, 95], speed: 150}
  - {id: 1, joints: [middle_mcp, middle_pip, middle_dip], ends: [0, 95], speed: 150}
  - {id: 2, joints: [ring_mcp, ring_pip, ring_dip], ends: [0, 95], speed: 150}
  - {id: 3, joints: [little_mcp, little_pip, little_dip], ends: [0, 95], speed: 150}
  - {id: 4, joints: [thumb_cmc, thumb_mcp, thumb_ip], ends: [0, 70], speed: 150}
  - {id: 5, joints: [thumb_opposition], ends: [0, -95], speed: 150}
# Shares of the way from open to closed, fitted to PSYONIC's model of the hand.
poses:
  open: {thumb_opposition: 0%, thumb: 0%, index: 0%, middle: 0%, ring: 0%, little: 0%}
  close: {thumb_opposition: 86%, thumb: 86%, index: 100%, middle: 100%, ring: 100%, little: 100%}
  pinch: {thumb_opposition: 65%, thumb: 77%, index: 58%, middle: 10%, ring: 10%, little: 10%}
  tripod: {thumb_opposition: 80%, thumb: 76%, index: 58%, middle: 61%, ring: 10%, little: 10%}
  key: {thumb_opposition: 30%, thumb: 100%, index: 70%, middle: 80%, ring: 80%, little: 80%}
  spherical: {thumb_opposition: 90%, thumb: 45%, index: 45%, middle: 45%, ring: 45%, little: 45%}
  cylindrical: {thumb_opposition: 95%, thumb: 65%, index: 75%, middle: 75%, ring: 75%, little: 75%}
  hook: {thumb_opposition: 0%, thumb: 20%, index: 65%, middle: 65%, ring: 65%, little: 65%}
  palmar: {thumb_opposition: 85%, thumb: 70%, index: 55%, middle: 55%, ring: 55%, little: 55%}
  point: {thumb_opposition: 30%, thumb: 60%, index: 0%, middle: 100%, ring: 100%, little: 100%}
  thumb_up: {thumb_opposition: 0%, thumb: 0%, index: 100%, middle: 100%, ring: 100%, little: 100%}
  thumb_flexion: {thumb_opposition: 86%, thumb: 100%}
