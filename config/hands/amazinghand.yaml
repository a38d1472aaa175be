# Pollen Robotics' AmazingHand. Two servos turn opposite ways to bend each digit.
# ends are steps, open then closed, for servos whose middle is 511; speed is steps a second.
hand: feetech
series: scs
baud: 1000000
load_limit: 600
temperature_limit: 60
servos:
  - {id: 1, joints: [index_mcp, index_pip, index_dip], ends: [392, 818], speed: 600}
  - {id: 2, joints: [index_mcp, index_pip, index_dip], ends: [630, 204], speed: 600}
  - {id: 3, joints: [middle_mcp, middle_pip, middle_dip], ends: [392, 818], speed: 600}
  - {id: 4, joints: [middle_mcp, middle_pip, middle_dip], ends: [630, 204], speed: 600}
  - {id: 5, joints: [ring_mcp, ring_pip, ring_dip], ends: [392, 818], speed: 600}
  - {id: 6, joints: [ring_mcp, ring_pip, ring_dip], ends: [630, 204], speed: 600}
  - {id: 7, joints: [thumb_cmc, thumb_mcp, thumb_ip], ends: [392, 818], speed: 600}
  - {id: 8, joints: [thumb_cmc, thumb_mcp, thumb_ip], ends: [630, 204], speed: 600}
# Shares of the way from open to closed, fitted to Pollen Robotics' model of the hand.
# Its middle finger cannot reach the thumb, so in tripod it only backs up the index finger.
poses:
  open: {thumb: 0%, index: 0%, middle: 0%, ring: 0%}
  close: {thumb: 100%, index: 100%, middle: 100%, ring: 100%}
  pinch: {thumb: 48%, index: 78%, middle: 10%, ring: 10%}
  tripod: {thumb: 50%, index: 78%, middle: 78%, ring: 10%}
  key: {thumb: 90%, index: 100%, middle: 100%, ring: 100%}
  spherical: {thumb: 35%, index: 55%, middle: 55%, ring: 55%}
  cylindrical: {thumb: 70%, index: 85%, middle: 85%, ring: 85%}
  hook: {thumb: 0%, index: 75%, middle: 75%, ring: 75%}
  palmar: {thumb: 45%, index: 72%, middle: 72%, ring: 72%}
  point: {thumb: 100%, index: 0%, middle: 100%, ring: 100%}
  thumb_up: {thumb: 0%, index: 100%, middle: 100%, ring: 100%}
  thumb_flexion: {thumb: 100%}
