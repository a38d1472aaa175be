<?xml version="1.0" encoding="UTF-8"?>
<!-- Makes Fast DDS carry messages by UDP. Its shared memory can stay broken after a process is
     killed, so that a restarted node is not heard. Who can discover whom does not change.
     Use: export FASTRTPS_DEFAULT_PROFILES_FILE=/path/to/fastdds_udp.xml
     From Kilted on, the variable is FASTDDS_DEFAULT_PROFILES_FILE. -->
<profiles xmlns="http://www.eprosima.com/XMLSchemas/fastRTPS_Profiles">
  <participant profile_name="udp" is_default_profile="true">
    <rtps>
      <defaultUnicastLocatorList>
        <locator><udpv4/></locator>
      </defaultUnicastLocatorList>
      <!-- Processes that start together overflow each other's sockets. One that is missed would
           wait 3 s for the next round, so each announces itself for 4 s, and not for half of one. -->
      <builtin>
        <discovery_config>
          <initialAnnouncements>
            <count>40</count>
            <period><sec>0</sec><nanosec>100000000</nanosec></period>
          </initialAnnouncements>
        </discovery_config>
      </builtin>
    </rtps>
  </participant>
</profiles>
