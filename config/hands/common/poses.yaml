# The finger poses of a real hand whose file has none of its own, in radians. Users have set
# their servos' ends by these, so they never change, whatever becomes of the virtual hand.

open: {
  thumb_opposition: 0.0, thumb_cmc: 0.0, thumb_mcp: 0.0, thumb_ip: 0.0,
  index_mcp: 0.0, index_pip: 0.0, index_dip: 0.0,
  middle_mcp: 0.0, middle_pip: 0.0, middle_dip: 0.0,
  ring_mcp: 0.0, ring_pip: 0.0, ring_dip: 0.0,
  little_mcp: 0.0, little_pip: 0.0, little_dip: 0.0,
  }

close: {  # a fist
  thumb_opposition: 1.45, thumb_cmc: 0.22, thumb_mcp: 0.45, thumb_ip: 0.6,
  index_mcp: 1.45, index_pip: 1.65, index_dip: 1.0,
  middle_mcp: 1.45, middle_pip: 1.65, middle_dip: 1.0,
  ring_mcp: 1.45, ring_pip: 1.65, ring_dip: 1.0,
  little_mcp: 1.45, little_pip: 1.65, little_dip: 1.0,
  }

pinch: {  # thumb tip to index tip
  thumb_opposition: 1.44, thumb_cmc: 0.26, thumb_mcp: 0.26, thumb_ip: 0.27,
  index_mcp: 0.75, index_pip: 0.8, index_dip: 0.46,
  middle_mcp: 0.2, middle_pip: 0.25, middle_dip: 0.15,
  ring_mcp: 0.15, ring_pip: 0.2, ring_dip: 0.1,
  little_mcp: 0.1, little_pip: 0.15, little_dip: 0.1,
  }

tripod: {  # thumb, index and middle tips
  thumb_opposition: 1.6, thumb_cmc: 0.09, thumb_mcp: 0.17, thumb_ip: 0.34,
  index_mcp: 1.16, index_pip: 0.56, index_dip: 0.27,
  middle_mcp: 1.04, middle_pip: 0.78, middle_dip: 0.4,
  ring_mcp: 0.15, ring_pip: 0.2, ring_dip: 0.1,
  little_mcp: 0.1, little_pip: 0.15, little_dip: 0.1,
  }

key: {  # thumb on the side of the index finger
  thumb_opposition: 0.87, thumb_cmc: 0.41, thumb_mcp: 0.39, thumb_ip: 0.32,
  index_mcp: 1.1, index_pip: 1.4, index_dip: 0.8,
  middle_mcp: 1.25, middle_pip: 1.5, middle_dip: 0.9,
  ring_mcp: 1.35, ring_pip: 1.55, ring_dip: 0.95,
  little_mcp: 1.4, little_pip: 1.6, little_dip: 1.0,
  }

spherical: {  # around a ball
  thumb_opposition: 1.4, thumb_cmc: 0.05, thumb_mcp: 0.3, thumb_ip: 0.5,
  index_mcp: 0.55, index_pip: 0.75, index_dip: 0.55,
  middle_mcp: 0.5, middle_pip: 0.75, middle_dip: 0.55,
  ring_mcp: 0.55, ring_pip: 0.75, ring_dip: 0.55,
  little_mcp: 0.65, little_pip: 0.75, little_dip: 0.55,
  }

cylindrical: {  # around a handle or a bottle
  thumb_opposition: 1.53, thumb_cmc: 0.07, thumb_mcp: 0.37, thumb_ip: 0.59,
  index_mcp: 0.95, index_pip: 1.15, index_dip: 0.75,
  middle_mcp: 0.95, middle_pip: 1.15, middle_dip: 0.75,
  ring_mcp: 0.95, ring_pip: 1.15, ring_dip: 0.75,
  little_mcp: 0.95, little_pip: 1.15, little_dip: 0.75,
  }

hook: {  # for carrying a bag
  thumb_opposition: 0.0, thumb_cmc: 0.3, thumb_mcp: 0.2, thumb_ip: 0.1,
  index_mcp: 0.15, index_pip: 1.5, index_dip: 1.1,
  middle_mcp: 0.15, middle_pip: 1.5, middle_dip: 1.1,
  ring_mcp: 0.15, ring_pip: 1.5, ring_dip: 1.1,
  little_mcp: 0.15, little_pip: 1.5, little_dip: 1.1,
  }

palmar: {  # straight fingers against the thumb
  thumb_opposition: 1.59, thumb_cmc: 0.33, thumb_mcp: 0.11, thumb_ip: 0.06,
  index_mcp: 1.16, index_pip: 0.2, index_dip: 0.1,
  middle_mcp: 1.19, middle_pip: 0.27, middle_dip: 0.11,
  ring_mcp: 1.15, ring_pip: 0.2, ring_dip: 0.1,
  little_mcp: 1.15, little_pip: 0.2, little_dip: 0.1,
  }

point: {
  thumb_opposition: 1.57, thumb_cmc: 0.22, thumb_mcp: 0.45, thumb_ip: 0.63,
  index_mcp: 0.0, index_pip: 0.0, index_dip: 0.0,
  middle_mcp: 1.45, middle_pip: 1.65, middle_dip: 1.0,
  ring_mcp: 1.45, ring_pip: 1.65, ring_dip: 1.0,
  little_mcp: 1.45, little_pip: 1.65, little_dip: 1.0,
  }

thumb_up: {
  thumb_opposition: 0.0, thumb_cmc: 0.0, thumb_mcp: 0.0, thumb_ip: 0.0,
  index_mcp: 1.45, index_pip: 1.65, index_dip: 1.0,
  middle_mcp: 1.45, middle_pip: 1.65, middle_dip: 1.0,
  ring_mcp: 1.45, ring_pip: 1.65, ring_dip: 1.0,
  little_mcp: 1.45, little_pip: 1.65, little_dip: 1.0,
  }

thumb_flexion: {
  thumb_opposition: 1.5, thumb_cmc: 0.35, thumb_mcp: 0.9, thumb_ip: 1.1,
  }
