# An InMoov hand, or any hand with one hobby servo a finger, on firmware/servo_hand.
# id is the Arduino pin; ends are microseconds, open then closed; speed is microseconds a second.
# These ends are cautious guesses. Find yours with: emg-prosthesis endpoints
hand: arduino
servos:
  - {id: 2, joints: [thumb_cmc, thumb_mcp, thumb_ip], ends: [1200, 1800], speed: 700}
  - {id: 3, joints: [index_mcp, index_pip, index_dip], ends: [1200, 1800], speed: 700}
  - {id: 4, joints: [middle_mcp, middle_pip, middle_dip], ends: [1200, 1800], speed: 700}
  - {id: 5, joints: [ring_mcp, ring_pip, ring_dip], ends: [1200, 1800], speed: 700}
  - {id: 6, joints: [little_mcp, little_pip, little_dip], ends: [1200, 1800], speed: 700}
  - {id: 7, joints: [wrist_rotation], ends: [1200, 1800], speed: 500}
# Shares of the way from open to closed. Printed hands differ, so adjust pinch until the tips meet.
poses:
  open: {thumb: 0%, index: 0%, middle: 0%, ring: 0%, little: 0%}
  close: {thumb: 100%, index: 100%, middle: 100%, ring: 100%, little: 100%}
  pinch: {thumb: 75%, index: 65%, middle: 10%, ring: 10%, little: 10%}
  tripod: {thumb: 80%, index: 65%, middle: 65%, ring: 10%, little: 10%}
  key: {thumb: 70%, index: 85%, middle: 90%, ring: 90%, little: 90%}
  spherical: {thumb: 55%, index: 45%, middle: 45%, ring: 45%, little: 45%}
  cylindrical: {thumb: 85%, index: 75%, middle: 75%, ring: 75%, little: 75%}
  hook: {thumb: 0%, index: 65%, middle: 65%, ring: 65%, little: 65%}
  palmar: {thumb: 65%, index: 50%, middle: 50%, ring: 50%, little: 50%}
  point: {thumb: 90%, index: 0%, middle: 100%, ring: 100%, little: 100%}
  thumb_up: {thumb: 0%, index: 100%, middle: 100%, ring: 100%, little: 100%}
  thumb_flexion: {thumb: 100%}
