cmake_minimum_required(VERSION 3.18)
project(emg_prosthesis)

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(action_msgs REQUIRED)
find_package(std_msgs REQUIRED)
include(cmake/drop_missing_includes.cmake)

file(GLOB interfaces RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" CONFIGURE_DEPENDS
  msg/*.msg srv/*.srv action/*.action)
rosidl_generate_interfaces(${PROJECT_NAME} ${interfaces} DEPENDENCIES action_msgs std_msgs)

# The generator has already claimed the Python package, so our modules join it there.
install(DIRECTORY ${PROJECT_NAME}/ DESTINATION "${PYTHON_INSTALL_DIR}/${PROJECT_NAME}"
  PATTERN "__pycache__" EXCLUDE)

foreach(folder config examples firmware launch urdf)
  if(IS_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}/${folder}")
    install(DIRECTORY ${folder} DESTINATION share/${PROJECT_NAME} PATTERN "__pycache__" EXCLUDE)
  endif()
endforeach()

set(EXECUTABLE_INTERPRETER "${Python3_EXECUTABLE}" CACHE STRING "What runs the executables")
function(install_executable name module call)
  configure_file(cmake/executable.py.in "executables/${name}" @ONLY)
  install(PROGRAMS "${CMAKE_CURRENT_BINARY_DIR}/executables/${name}" DESTINATION lib/${PROJECT_NAME})
endfunction()

install_executable(emg-prosthesis cli.main "main()")
foreach(node emg_driver feature_extractor classifier trainer hand_controller hand_interface
    console markers usability)
  install_executable(${node} nodes.main "main(\"${node}\")")
endforeach()

# These tests need nothing that rosdep does not install. `make test` runs the rest.
if(BUILD_TESTING)
  find_package(ament_cmake_pytest REQUIRED)
  foreach(tests bringup control nodes/common nodes/test_hand_interface.py
      robot/test_actions.py robot/test_launch.py robot/test_stop.py)
    string(MAKE_C_IDENTIFIER "${tests}" name)
    ament_add_pytest_test(${name} test/${tests}
      WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}" TIMEOUT 900)
  endforeach()
endif()

ament_export_dependencies(rosidl_default_runtime)
ament_package()
