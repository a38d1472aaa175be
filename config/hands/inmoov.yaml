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
