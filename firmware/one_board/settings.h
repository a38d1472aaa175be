// The signal that is sampled. `emg-prosthesis export` replaces this file to suit its model.
#define HAS_PLAN 0
#define CHANNELS 2
// This many samples a second are taken on each channel. It may be any whole number from 10 up.
#define RATE 1000
