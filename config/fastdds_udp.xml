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
    </rtps>
  </participant>
</profiles>
