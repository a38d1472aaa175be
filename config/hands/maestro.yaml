# A hand with one hobby servo a finger, on a Pololu Maestro.
# id is the channel; ends are microseconds, open then closed; speed is microseconds a second.
# These ends are cautious guesses. Find yours with: emg-prosthesis endpoints
hand: maestro
servos:
  - {id: 0, joints: [thumb_cmc, thumb_mcp, thumb_ip], ends: [1200, 1800], speed: 700}
  - {id: 1, joints: [index_mcp, index_pip, index_dip], ends: [1200, 1800], speed: 700}
  - {id: 2, joints: [middle_mcp, middle_pip, middle_dip], ends: [1200, 1800], speed: 700}
  - {id: 3, joints: [ring_mcp, ring_pip, ring_dip], ends: [1200, 1800], speed: 700}
  - {id: 4, joints: [little_mcp, little_pip, little_dip], ends: [1200, 1800], speed: 700}
  - {id: 5, joints: [wrist_rotation], ends: [1200, 1800], speed: 500}
