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
