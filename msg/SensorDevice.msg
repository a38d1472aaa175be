# The sensor in use. The fields are emg_driver's parameters of the same names. Latched.

string source
string port
string channels
string board
string signal
float64 rate
uint32 baud
