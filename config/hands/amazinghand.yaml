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
