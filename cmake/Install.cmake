# What `cmake --install` lays out, and the Debian packages that CPack makes of its components.
#
# The parts find each other by relative paths, so the folders have the same names as in the build folder, whatever the
# distribution prefers. The driver's manifest lies where no loader looks, and the layer is an explicit one.

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME main)
set(CMAKE_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
  OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)

install(TARGETS vkreel DESTINATION bin)
install(TARGETS vkreel_layer vkreel_softdevice DESTINATION lib)
install(FILES ${VKREEL_LAYER_DIR}/VkLayer_vkreel_capture.json DESTINATION share/vulkan/explicit_layer.d)
install(FILES ${VKREEL_DATA_DIR}/vkreel_icd.json ${VKREEL_DATA_DIR}/vkreel.proto DESTINATION share/vkreel)
install(FILES capture_layer/include/vkreel_capture.h DESTINATION include)
install(FILES softdevice/observer.h DESTINATION include/vkreel)
install(FILES README.md DESTINATION share/doc/vkreel)
install(DIRECTORY docs DESTINATION share/doc/vkreel)
foreach(folder man bash-completion zsh fish)
  install(DIRECTORY ${PROJECT_BINARY_DIR}/share/${folder} DESTINATION share)
endforeach()

if(VKREEL_HAS_LAYER32)
  install(TARGETS vkreel_layer32 DESTINATION lib32 COMPONENT layer32)
  install(FILES ${VKREEL_LAYER_DIR}/VkLayer_vkreel_capture32.json DESTINATION share/vulkan/explicit_layer.d
    COMPONENT layer32)
endif()

if(VKREEL_BUILD_INSPECTOR)
  install(TARGETS vkreel_inspector DESTINATION bin COMPONENT inspector)
  install(FILES inspector_gui/desktop/vkreel-inspector.desktop DESTINATION share/applications COMPONENT inspector)
  install(FILES inspector_gui/desktop/vkreel.svg DESTINATION share/icons/hicolor/scalable/apps COMPONENT inspector)
  install(FILES inspector_gui/desktop/vkreel.xml DESTINATION share/mime/packages COMPONENT inspector)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR}/packages)
set(CPACK_PACKAGE_CONTACT "The vkreel project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "capture, replay, inspect and compare Vulkan programs")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)

# The dependencies that are named here are loaded at run time, so dpkg-shlibdeps cannot see them.
set(CPACK_DEBIAN_MAIN_PACKAGE_NAME vkreel)
set(CPACK_DEBIAN_MAIN_DESCRIPTION "The vkreel command, the capture layer and the software device.")
set(CPACK_DEBIAN_MAIN_PACKAGE_DEPENDS libvulkan1)
set(CPACK_DEBIAN_MAIN_PACKAGE_SUGGESTS "vkreel-inspector, vkreel-layer32, vulkan-validationlayers, libvulkan-dev")

set(CPACK_DEBIAN_LAYER32_DESCRIPTION "The capture layer for 32-bit programs.")
set(CPACK_DEBIAN_LAYER32_PACKAGE_DEPENDS "vkreel (= ${PROJECT_VERSION})")

set(CPACK_DEBIAN_INSPECTOR_DESCRIPTION "The window that shows every primitive of every draw in a trace.")
set(CPACK_DEBIAN_INSPECTOR_PACKAGE_DEPENDS "vkreel (= ${PROJECT_VERSION}), qt6-qpa-plugins")
set(CPACK_DEBIAN_INSPECTOR_PACKAGE_RECOMMENDS "hicolor-icon-theme, shared-mime-info")
include(CPack)
