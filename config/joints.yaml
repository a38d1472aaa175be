# Limits in radians, speed in radians a second, effort in newton metres.
# Zero is the open, straight hand. Positive flexes, pronates or opposes.
wrist_rotation: {lower: -1.4, upper: 1.4, speed: 2.0, effort: 3.0}
wrist_flexion: {lower: -1.0, upper: 1.1, speed: 2.0, effort: 3.0}
thumb_opposition: {lower: 0.0, upper: 1.6, speed: 2.5, effort: 1.5}
thumb_cmc: {lower: 0.0, upper: 0.9, speed: 2.5, effort: 1.5}
thumb_mcp: {lower: 0.0, upper: 1.0, speed: 2.5, effort: 1.0}
thumb_ip: {lower: 0.0, upper: 1.4, speed: 2.5, effort: 0.5}
index_mcp: {lower: 0.0, upper: 1.57, speed: 2.5, effort: 1.5}
index_pip: {lower: 0.0, upper: 1.75, speed: 2.5, effort: 1.0}
index_dip: {lower: 0.0, upper: 1.3, speed: 2.5, effort: 0.5}
middle_mcp: {lower: 0.0, upper: 1.57, speed: 2.5, effort: 1.5}
middle_pip: {lower: 0.0, upper: 1.75, speed: 2.5, effort: 1.0}
middle_dip: {lower: 0.0, upper: 1.3, speed: 2.5, effort: 0.5}
ring_mcp: {lower: 0.0, upper: 1.57, speed: 2.5, effort: 1.5}
ring_pip: {lower: 0.0, upper: 1.75, speed: 2.5, effort: 1.0}
ring_dip: {lower: 0.0, upper: 1.3, speed: 2.5, effort: 0.5}
little_mcp: {lower: 0.0, upper: 1.57, speed: 2.5, effort: 1.5}
little_pip: {lower: 0.0, upper: 1.75, speed: 2.5, effort: 1.0}
little_dip: {lower: 0.0, upper: 1.3, speed: 2.5, effort: 0.5}
